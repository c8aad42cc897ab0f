// The unit square without structure. By default it has about as many cells as 128 by 128 squares.
DefineConstant[ size = 0.0084 ];
Point(1) = {0, 0, 0, size}; Point(2) = {1, 0, 0, size}; Point(3) = {1, 1, 0, size}; Point(4) = {0, 1, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Curve("wall") = {1:4};
Physical Surface("fluid") = {1};
