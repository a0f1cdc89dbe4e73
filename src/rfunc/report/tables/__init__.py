"""The tidy tables at full precision: the contract with programs."""
