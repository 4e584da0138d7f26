"""Two small networks that score target words and their order, given the source context.

Start at `network`. `training.learn_context` trains both networks with the steps in `descent`.
"""
