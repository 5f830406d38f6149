require('./suite.cjs')(require('pathsum'));
