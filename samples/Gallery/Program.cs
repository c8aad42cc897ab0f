// Four short problems, each beside its closed form.
using Gallery;

Console.WriteLine($"Elasticity: error in the displacement {Elasticity.Error(cells: 8):0.0e+0}");
Console.WriteLine($"Minimal surface: error in the height {MinimalSurface.Error(cells: 16):0.0e+0}");
Console.WriteLine($"Navier-Stokes: error in the stream function {NavierStokes.Error(cells: 12):0.0e+0}");
var modes = PlateModes.Lowest(Mesh.UnitSquare(cells: 6), degree: 6, count: 4);
foreach (var (mode, exact) in modes.Zip(PlateModes.Exact(width: 1, count: 4)))
    Console.WriteLine($"Plate: eigenvalue {mode.Value.Real:F5}, exactly {exact:F5}");
