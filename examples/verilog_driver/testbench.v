`timescale 1ns / 1ps

module testbench;
    parameter HALF = 2;
    parameter [31:0] SECOND = 32'h0000_FFFF;

    reg mclk = 0, start = 0;
    reg [31:0] pattern;
    wire busy, sck, sdi, le, oe_n;

    driver #(HALF) dut (mclk, start, pattern, busy, sck, sdi, le, oe_n);
    always #12.5 mclk = !mclk;

    task show(input [31:0] value);
        begin
            @(negedge mclk) {start, pattern} = {1'b1, value};
            @(negedge mclk) start = 0;
            wait (!busy) #2000;
        end
    endtask

    initial begin
        $dumpfile("driver.vcd");
        $dumpvars;
        show(32'h8001_010F);
        show(SECOND);
        $finish;
    end
endmodule
