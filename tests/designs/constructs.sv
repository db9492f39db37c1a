// SystemVerilog as libraries of hardware write it, to be held against a simulator.
package bus_pkg;
    typedef enum logic signed [2:0] {BACK = -2, IDLE = 0, BUSY, DONE} phase_e;
    typedef struct packed { logic valid; phase_e phase; logic [0:1][3:0] lanes; } beat_t;
    typedef union packed { beat_t beat; logic [11:0] raw; } view_u;
    typedef logic [7:0] byte_t;
    localparam byte_t ROM [3:0] = '{8'h11, 8'h22, 8'h33, 8'h44};
    localparam real PERIOD = 2.5;

    function automatic byte_t rotate(byte_t value, int by = 1);
        for (int i = 0; i < by; i++) value = {value[6:0], value[7]};
        return value;
    endfunction
endpackage

interface stream_if #(parameter type T = logic);
    T data;
    logic valid, ready;
    modport source (output data, valid, input ready);
    modport sink (input data, valid, output ready);
endinterface

module stage #(parameter type T = logic) (input logic clk, rst_n, stream_if.sink in, stream_if.source out);
    T held;
    logic is_full;
    assign in.ready = !is_full || out.ready;
    assign out.valid = is_full;
    assign out.data = held;
    always_ff @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            held <= '0;
            is_full <= 1'b0;
        end else if (in.ready) begin
            held <= in.data;
            is_full <= in.valid;
        end
endmodule

module watcher (input logic clk, input logic seen);
    logic [3:0] count = 0;
    always_ff @(posedge clk) count <= count + 4'(seen);
endmodule

module constructs import bus_pkg::*; (
    input logic clk, rst_n, push, pop,
    input byte_t a,
    input logic signed [3:0] s,
    input logic [1:0] at,
    input logic [3:0] pair [2],
    output beat_t last
);
    stream_if #(.T(beat_t)) link [3] ();
    for (genvar i = 0; i < 2; i++) begin : pipe
        stage #(.T(beat_t)) one (.clk, .rst_n, .in(link[i]), .out(link[i+1]));
    end
    assign link[0].valid = push;
    assign link[0].data = '{valid: a[0], phase: s < 0 ? BACK : BUSY, default: '1};
    assign link[2].ready = pop;
    assign last = link[2].data;
    wire inside_is_full = pipe[1].one.is_full;

    view_u view;
    assign view.raw = {s, a};
    wire [3:0] lane = view.beat.lanes[at[0]];

    // A cast extends the sign, and an unsigned context does not.
    wire [7:0] cast = byte_t'(s) + a, widened = s + a, assigned = s;
    wire [7:0] looked_up = ROM[at], rotated = rotate(a, 3) ^ rotate(a), reversed = {<<{a}}, swapped = {<<4{a}};
    wire [7:0] of_pair = {pair[0], pair[1]};
    wire is_listed = a inside {[8'd3:8'd40], 8'b11??_0000};
    wire is_slow = PERIOD > 2.0;

    task automatic split(input byte_t whole, output logic signed [3:0] high, inout logic [7:0] total);
        high = whole[7:4];
        total += 8'(whole[3:0]);
    endtask

    logic signed [3:0] high;
    logic [7:0] total, copies [1:0], others [0:1];
    logic [2:0][2:0] square;
    logic [3:0] ones, steps;
    phase_e phase;
    always_comb begin
        total = 8'(at);
        split(a, high, total);
        copies = '{a, ~a};
        others = copies;
        foreach (square[row, column]) square[row][column] = a[row + column];
        ones = 0;
        for (int i = 0; i < 8; i++) begin
            if (!a[i]) continue;
            if (i > 32'(at) + 3) break;
            ones++;
        end
        steps = 0;
        while (steps < 4'(at)) steps += 2;
        repeat (2) steps <<= 1;
        unique case (at)
            2'd0: phase = IDLE;
            2'd1, 2'd2: phase = BACK;
            2'd3: phase = phase_e'(s[2:0] & 3'b010);
        endcase
        case (a) inside
            [8'd0:8'd9]: total--;
            8'b1???_???1: total = -total;
            default: ;
        endcase
    end

    logic [7:0] before_last = 0;
    logic has_risen = 0;
    logic [1:0] age = 0;
    always_ff @(posedge clk) begin
        age <= age + 2'(age != 3);
        if (age == 3) {before_last, has_risen} <= {$past(a, 2), $rose(push)};
    end
endmodule

bind stage watcher watch (.clk, .seen(is_full));
