from .errors import AntloomError as AntloomError
from .errors import InputError as InputError
from .errors import PluginError as PluginError
from .errors import ProblemError as ProblemError
from .errors import RecipeError as RecipeError
from .problem import Problem as Problem
from .result import Result as Result
