"""Mathematics that the claims share: balls, derivatives, exact values and intervals."""
