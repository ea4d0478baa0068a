"""How objects look in notebooks, terminals and pages: text, layouts and lexers."""
