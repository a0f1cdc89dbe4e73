"""Running the model on the draws, with NumPy or compiled."""
