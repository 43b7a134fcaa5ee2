"""XGCL: GCL's algebra of passages, XPath and relevance ranking in one language."""

from workbench.languages.xgcl.language import Xgcl

XGCL = Xgcl()
