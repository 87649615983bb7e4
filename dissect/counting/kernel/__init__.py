"""The compiled counting kernel: floats propose (`simplex`), integers decide (`proofs`)."""
