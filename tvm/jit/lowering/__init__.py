"""What a machine's rules are written in: one path of instructions, turned into the IR."""
