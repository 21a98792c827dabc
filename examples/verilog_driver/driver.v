// Shifts 32 bits into two RU5024, latches them, and lights them until the next start.
module driver #(
    parameter HALF = 2  // cycles of `mclk` in half a period of the shift clock
) (
    input wire mclk,
    input wire start,
    input wire [31:0] pattern,
    output reg busy = 0,
    output reg sck = 0,
    output reg sdi = 0,
    output reg le = 0,
    output reg oe_n = 1
);
    reg [31:0] bits;
    reg [6:0] phase;
    reg [7:0] divider;

    always @(posedge mclk)
        if (!busy) begin
            {busy, bits, phase, divider} <= {start, pattern, 7'd0, 8'd0};
        end else if (divider != HALF - 1) begin
            divider <= divider + 1;
        end else begin
            divider <= 0;
            phase <= phase + 1;
            sck <= phase < 64 && phase[0];
            if (phase < 64 && !phase[0]) {sdi, bits} <= {bits, 1'b0};
            le <= phase == 65;
            oe_n <= phase < 67;
            busy <= phase < 67;
        end
endmodule
