"""The client of an LEU, simulated or real, over a serial port."""
