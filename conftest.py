import os

# A progress bar would make a notebook's output depend on the speed of the machine.
os.environ["TQDM_DISABLE"] = "1"

pytest_plugins = ["tests.lessons.ties"]
