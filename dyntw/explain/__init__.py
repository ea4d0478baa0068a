"""Teaching aids: the page of `dyntw explain`, notebook displays and lexers."""
