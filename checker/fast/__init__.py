"""The compiled replay. It only accepts: a line that it declines goes to the reference checker."""
