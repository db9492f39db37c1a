mod dimacs;
mod options;
