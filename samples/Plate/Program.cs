// A form of one's own: a square plate with clamped edges, under a uniform load.
using FemCore;
using Plate;

var deflection = ClampedPlate.Solve(Mesh.UnitSquare(cells: 16), degree: 4, load: _ => 1);
Console.WriteLine($"Deflection at the centre: {deflection.Value((0.5, 0.5)):F8}");
