"""Mathematics that the claims share: formulas, derivatives, exact values and intervals."""
