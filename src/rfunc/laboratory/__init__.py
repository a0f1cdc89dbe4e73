"""From results to what is decided and handed on: certificates and comparisons."""
