"""How objects are pickled, and how the pickles of earlier formats are opened."""
