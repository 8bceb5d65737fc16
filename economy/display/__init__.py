"""How objects show themselves in a notebook."""

from economy.agents.base import DISPLAYS
from economy.display.agents import agent_latex, agent_markdown
from economy.display.results import run_html, solution_html
from economy.display.worlds import world_html

__all__ = ["run_html", "solution_html", "world_html"]

# An agent needs other agents around it to state its equations, so their base class cannot import this.
DISPLAYS.update(latex=agent_latex, markdown=agent_markdown)
