"""XML Fragments as a language of the workbench."""

from workbench.languages.fragments.answer import FragmentsAnswer
from workbench.languages.fragments.evaluation import Search
from workbench.languages.fragments.lexer import lexemes
from workbench.languages.fragments.parser import OPERATOR_TAGS, parse
from workbench.languages.protocol import MOST_COLORED, Environment, Lexeme


class Fragments:
    keywords = OPERATOR_TAGS

    def lexemes(self, query: str) -> list[Lexeme]:
        return lexemes(query[:MOST_COLORED])

    def check(self, query: str, environment: Environment) -> None:
        Search(parse(query), environment)

    def run(self, query: str, environment: Environment) -> FragmentsAnswer:
        return FragmentsAnswer(Search(parse(query), environment))
