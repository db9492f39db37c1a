-- The source of the waveforms beside it: `ghdl -c server.vhd -r server --wave=server.ghw --stop-time=120ns`,
-- the same with `--vcd=server.vcd`, and `vcd2fst server.vcd server.fst`.
entity server is end;

architecture run of server is
  type mode_t is (idle, busy, fault);
  type port_t is record
    ack : boolean;
    code : bit_vector(3 downto 2);
  end record;
  signal clk, req : bit := '0';
  signal mode : mode_t := idle;
  signal n : integer := -2;
  signal reply : port_t := (false, "00");
begin
  clk <= not clk after 5 ns;
  req <= '1' after 10 ns, '0' after 20 ns;
  mode <= busy after 20 ns, idle after 50 ns;
  n <= 7 after 40 ns;
  reply <= (true, "10") after 50 ns, (false, "00") after 60 ns;
end;
