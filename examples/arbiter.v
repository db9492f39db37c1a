// A round-robin arbiter for a bus with four clients.
//
// The owner keeps the bus while it asks for it, for at most BURST cycles. The bus then passes to the
// next client in turn that asks. How long can a client that keeps asking be made to wait?
//
//   phs-sat check arbiter.v -f 'G (req0 -> F{<=u} (grant0 | !req0))' --optimize --certify
//
// arbiter.aag is the same circuit, for use without Yosys.
//
// One step of the model is one cycle of clk. The initial values of the registers stand for the reset.
module arbiter #(parameter BURST = 3) (
    input  clk,
    input  req0, req1, req2, req3,
    output grant0, grant1, grant2, grant3
);
    reg       busy  = 0;  // The bus is granted,
    reg [1:0] owner = 0;  // to this client,
    reg [1:0] held  = 0;  // which has had it for this many cycles before the present one.

    wire [3:0] req = {req3, req2, req1, req0};
    assign {grant3, grant2, grant1, grant0} = {3'b0, busy} << owner;

    // The other clients, in the order of their turns.
    wire [1:0] first = owner + 2'd1, second = owner + 2'd2, third = owner + 2'd3;

    always @(posedge clk)
        if (busy && req[owner] && held < BURST - 1)
            held <= held + 2'd1;
        else begin
            busy  <= |req;
            owner <= req[first] ? first : req[second] ? second : req[third] ? third : owner;
            held  <= 0;
        end
endmodule
