// Two clocks, both edges, a gated clock and a latch, to be held against a simulator with `--multiclock`.
module clocks (input wire fast, slow, rst, enable, input wire [3:0] data);
    reg [3:0] sent = 0, halfway = 0, seen = 0, gated_count = 0, through = 0;
    reg is_open = 0;
    always @(posedge fast or posedge rst) if (rst) sent <= 0; else sent <= data;
    always @(negedge fast) halfway <= sent;
    always @(posedge slow) seen <= halfway;

    always @(negedge slow) is_open <= data[0];
    wire gated = slow & is_open;
    always @(posedge gated) gated_count <= gated_count + 1;

    always @* if (enable) through = data;
endmodule
