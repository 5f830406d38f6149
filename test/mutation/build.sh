#!/bin/sh -e
# Builds in Stryker's copy of the project. The build needs node_modules, which Stryker would link only afterwards.
ln -s ../../../node_modules .
npm run build
