from .benchmarking import bench as bench
from .options import Options as Options
from .options import StudyProgress as StudyProgress
from .results import Results as Results
from .results import Run as Run
from .statistics import Comparison as Comparison
from .study_file import run_study as run_study
