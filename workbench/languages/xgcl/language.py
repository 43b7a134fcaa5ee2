"""XGCL as a language of the workbench."""

from workbench.languages.protocol import MOST_COLORED, Environment, Lexeme
from workbench.languages.xgcl.answer import XgclAnswer
from workbench.languages.xgcl.evaluation import Search
from workbench.languages.xgcl.lexer import KEYWORDS, lexemes
from workbench.languages.xgcl.parser import parse


class Xgcl:
    keywords = (*KEYWORDS, "BM25", "QAP")

    def lexemes(self, query: str) -> list[Lexeme]:
        return lexemes(query[:MOST_COLORED])

    def check(self, query: str, environment: Environment) -> None:
        Search(parse(query), environment)

    def run(self, query: str, environment: Environment) -> XgclAnswer:
        return XgclAnswer(Search(parse(query), environment))
