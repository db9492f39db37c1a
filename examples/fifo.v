// A queue of words, with the valid/ready handshake on both sides.
//
// How long does a word stay in it? A formula over the ports cannot tell one word from the next, so the
// last part picks one word and follows it.
module fifo #(parameter LOG_DEPTH = 4) (
    input  wire       clk,
    input  wire       rst,
    input  wire       in_valid,
    output wire       in_ready,
    input  wire [7:0] in_data,
    output wire       out_valid,
    input  wire       out_ready,
    output wire [7:0] out_data
);
    reg [7:0]           words [0:2**LOG_DEPTH-1];
    reg [LOG_DEPTH-1:0] head;
    reg [LOG_DEPTH:0]   count;

    wire                 push = in_valid && in_ready;
    wire                 pop  = out_valid && out_ready;
    wire [LOG_DEPTH-1:0] tail = head + count;

    assign in_ready  = count < 2**LOG_DEPTH;
    assign out_valid = count != 0;
    assign out_data  = words[head];

    always @(posedge clk) begin
        if (push) words[tail] <= in_data;
        head  <= rst ? 0 : head + pop;
        count <= rst ? 0 : count + push - pop;
    end

`ifdef FORMAL
    (* anyseq *) wire pick;  // Any word may be the one.
    reg               following;
    reg [LOG_DEPTH:0] ahead;  // The words that leave before it.

    wire enters = push && pick && !following;
    wire leaves = pop && following && ahead == 0;

    always @(posedge clk) begin
        following <= !rst && (enters || following && !leaves);
        ahead     <= (enters ? count : ahead) - pop;
    end
`endif
endmodule
