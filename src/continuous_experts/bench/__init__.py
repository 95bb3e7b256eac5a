"""The test bench: check, attack and compare any rule."""
