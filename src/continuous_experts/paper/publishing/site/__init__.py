"""The site: Sphinx and MyST, on the docs as they are, and on pages made from the build.

`assemble` is the way in. It takes a page for each statement from `statements`, and the other new
pages from `pages`.
"""
