"""Plays an algorithm against an opponent, and keeps track of its bound."""
