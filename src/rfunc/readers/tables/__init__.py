"""Tables in text: finding them, reading their rows, and naming their columns."""
