"""Follow the advice in the readers' messages, as a user who copies it would."""

import ast
import io
import re

import netalliance as na


def choices(message, lead="to settle it"):
    """Each set of options that a message offers, but for those that leave a value to the user."""
    return [
        {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
        for offer in re.findall(rf"\({lead}, pass (.*?)\)(?:;|$)", message)
        for choice in offer.split(" or ")
        if "=..." not in choice
        for call in [ast.parse(f"f({choice})", mode="eval").body]
    ]


def read(content, name="", **options):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return na.read_graph(file, **options)


def answers(content, name="", questions=2, **options):
    """Whether the reader asked, and the graph that it gave or those that its advice leads to."""
    try:
        G = read(content, name, **options)
    except na.GraphFileError as error:
        offered = choices(str(error)) if questions else []
        followed = (answers(content, name, questions - 1, **options | more) for more in offered)
        return True, [G for _, graphs in followed for G in graphs]
    # Numbers in a float format stay names, unless the note's advice is taken.
    if {"normalize": True} in choices(G.graph["notes"], "to change that"):
        G = read(content, name, **options, normalize=True)
    return False, [G]
