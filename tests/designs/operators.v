// Every operator on changing operands, to be held against a simulator.
module operators (input wire clk, input wire rst_n, output reg [15:0] steps = 0);
    reg [31:0] seed = 32'h1badf00d;
    always @(posedge clk) begin
        seed  <= seed * 32'd1664525 + 32'd1013904223;
        steps <= steps + (steps < 60);
        if (steps == 60) seed <= seed;
    end
    wire [7:0] a = seed[31:24];
    wire [4:0] b = seed[23:19];
    wire [2:0] n = seed[18:16];
    wire signed [7:0] s = a;
    wire signed [4:0] t = b;
    wire [0:7] upwards = a;
    wire [11:4] shifted_up = a;

    wire [9:0] sum = a + b, difference = b - a, product = a * b, quotient = a / b, remainder = a % b;
    wire signed [9:0] s_sum = s + t, s_product = s * t, s_quotient = s / t, s_remainder = s % t, negated = -t;
    wire [9:0] mixed = s + b, inverted = ~t, power = b ** n, bitwise = (s & t) ^ (a | b) ^ (s ~^ t);
    wire [9:0] left = a << n, right = s >> n, arithmetic = s >>> n, far = a >> b, s_left = t <<< n;
    wire [5:0] order = {a < b, a <= b, a > b, a >= b, a == b, a != b};
    wire [3:0] s_order = {s < t, s <= t, s > t, s >= t};
    wire [7:0] folded = {&n, |n, ^a, ~^a, !n, n && b, n || 1'b0, ~&n};
    wire [2:0] picked = {a[n], upwards[n], shifted_up[n + 4]};
    wire [1:0] part = a[n +: 2];
    wire [8:0] carries = {carries[7:0] & a, 1'b1};

    reg [7:0] chosen, placed;
    always @* begin
        casez (n)
            3'b000: chosen = a;
            3'b001: chosen = b;
            3'b01?: chosen = ~a;
            default: chosen = 8'd7;
        endcase
        placed = 0;
        placed[n] = 1'b1;
    end

    reg [7:0] store [2:6];
    integer i;
    initial for (i = 2; i <= 6; i = i + 1) store[i] = i;
    always @(posedge clk)
        if (steps < 60) begin
            store[n] <= a;
            if (b[0] && b[3:1] != n) store[b[3:1]][3:0] <= b;
        end
    wire [7:0] loaded = store[b[2:0]];

    reg [7:0] held = 0;
    wire clear = seed[15] && seed[14];
    always @(posedge clk or posedge clear) if (clear) held <= 5; else held <= a;
endmodule
