"""Plain keywords, as typed into any search box."""

from workbench.languages.keywords.language import Keywords

KEYWORDS = Keywords()
