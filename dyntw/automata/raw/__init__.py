"""What compiled raw programs run on."""
