"""Search XML with TeXQuery, XQuery Full Text, XGCL, XML Fragments or plain keywords."""
