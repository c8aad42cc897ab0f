// A channel with a round obstacle. To mesh it: gmsh -2 -order 2 obstacle.geo
size = 0.15;
// The stress is singular where an open end meets a wall.
corner = 0.004;
disc = 0.05;

Point(1) = {0, 0, 0, corner}; Point(2) = {3, 0, 0, corner}; Point(3) = {3, 1, 0, corner}; Point(4) = {0, 1, 0, corner};
Point(5) = {0.5, 0, 0, size}; Point(6) = {2.5, 0, 0, size}; Point(7) = {3, 0.5, 0, size};
Point(8) = {2.5, 1, 0, size}; Point(9) = {0.5, 1, 0, size}; Point(10) = {0, 0.5, 0, size};
Line(1) = {1, 5}; Line(2) = {5, 6}; Line(3) = {6, 2}; Line(4) = {2, 7}; Line(5) = {7, 3};
Line(6) = {3, 8}; Line(7) = {8, 9}; Line(8) = {9, 4}; Line(9) = {4, 10}; Line(10) = {10, 1};

Point(11) = {1.2, 0.38, 0, disc};
Point(12) = {1.4, 0.38, 0, disc}; Point(13) = {1.2, 0.58, 0, disc}; Point(14) = {1.0, 0.38, 0, disc}; Point(15) = {1.2, 0.18, 0, disc};
Circle(11) = {12, 11, 13}; Circle(12) = {13, 11, 14}; Circle(13) = {14, 11, 15}; Circle(14) = {15, 11, 12};

Curve Loop(1) = {1:10};
Curve Loop(2) = {11:14};
Plane Surface(1) = {1, 2};

Physical Curve("bottom") = {1:3};
Physical Curve("outlet") = {4, 5};
Physical Curve("top") = {6:8};
Physical Curve("inlet") = {9, 10};
Physical Curve("disc") = {11:14};
Physical Surface("fluid") = {1};
