"""The site: Sphinx and MyST, on the docs as they are, and on pages made from the build."""
