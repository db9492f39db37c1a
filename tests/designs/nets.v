// Nets with several drivers, gates, arrays of instances and memories, to be held against a simulator.
module pad (inout wire pin, input wire drives, input wire level, output wire seen);
    assign pin = drives ? level : 1'bz;
    assign seen = pin;
endmodule

module half (input wire a, b, output wire signed [1:0] sum);
    assign sum = a + b;
endmodule

module nets (input wire clk, input wire [3:0] a, b, input wire [1:0] at, input wire first, second);
    wire line, left_sees, right_sees;
    pullup (line);
    pad left (line, first, 1'b0, left_sees), right (line, second, 1'b0, right_sees);

    tri0 idle_low;
    bufif1 (idle_low, a[0], first);
    wire [3:0] bus = first ? a : 4'bz;
    assign bus = first ? 4'bz : b;
    wire neither, differ;
    nor (neither, a[0], a[1], b[0]);
    xnor (differ, a[2], b[2]);

    wire [7:0] sums, turned;
    wire [5:0] extended;
    half down [3:0] (a, b, sums);
    half up [0:3] (a, b[0], turned);
    half alone (a[0], b[0], extended);

    reg [7:0] rom [5:2], ram [0:3];
    integer i;
    initial begin
        for (i = 2; i <= 5; i = i + 1) rom[i] = i;
        $readmemh("nets.hex", rom);
        for (i = 0; i < 4; i = i + 1) ram[i] = 0;
    end
    wire [7:0] word = rom[at + 2];
    always @(posedge clk) if (first && !second) ram[at][4:0] <= a + b;
    always @(posedge clk) if (second) ram[a[1:0]] <= word;

    wire signed [3:0] with_sign = b;
    localparam HALF = 7.5, WHOLE = 50e6 / 10e6;
    wire [5:0] real_order = {a < HALF, a >= WHOLE, HALF <= a, a == WHOLE, a != HALF, with_sign > -HALF};

    wire signed [7:0] power = $signed(a[1:0]) ** $signed({b[1:0], 1'b1});
endmodule
