"""Redraw the figures of Xu, Yeung, Zhou and Saad, and print their numbers beside ours."""
