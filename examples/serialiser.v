// Sends each word that it accepts in beats of two bits, and rests for a cycle in between.
//
// Both sides use the valid/ready handshake: a transfer happens in a cycle in which both are high.
// How long can the producer be made to wait? That depends on how long the consumer stalls.
module serialiser #(parameter BEATS = 4) (
    input  wire               clk,
    input  wire               rst_n,
    input  wire               in_valid,
    output wire               in_ready,
    input  wire [2*BEATS-1:0] in_data,
    output wire               out_valid,
    input  wire               out_ready,
    output wire [1:0]         out_data
);
    localparam IDLE = 0, SEND = 1, REST = 2;

    reg [1:0]               state;
    reg [$clog2(BEATS)-1:0] left;  // The beats that follow this one.
    reg [2*BEATS-1:0]       word;

    assign in_ready  = state == IDLE;
    assign out_valid = state == SEND;
    assign out_data  = word[1:0];

    always @(posedge clk or negedge rst_n)
        if (!rst_n)
            state <= IDLE;
        else
            case (state)
                IDLE:    if (in_valid) state <= SEND;
                SEND:    if (out_ready && left == 0) state <= REST;
                default: state <= IDLE;
            endcase

    always @(posedge clk)
        if (in_ready) begin
            word <= in_data;
            left <= BEATS - 1;
        end else if (out_valid && out_ready) begin
            word <= word >> 2;
            left <= left - 1'b1;
        end

    always @* known_state: assert (state <= REST);
endmodule
