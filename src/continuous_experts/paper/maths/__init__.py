"""Mathematics that the claims share: formulas in many digits, derivatives, and exact values."""
