#:package StreamFunctionFem.Geodynamics@1.1.0
#:property PublishAot=false
using FemCore;
using Geodynamics;
using StreamFunction;
using static FemCore.Dual;

// Case 4 of Tosi et al. (2015): a mantle that softens with heat, stiffens with depth, and yields.
var (a, b) = (Math.Log(1e5), Math.Log(10));
var model = new ConvectionModel(Mesh.UnitSquare(cells: 16, grading: 0.7))
{
    Rayleigh = 100,
    Viscosity = s => 2 / (Exp(a * s.Temperature - b * s.Depth) + 1 / (1e-3 + 1 / s.StrainRate)),
    Method = new Ripg { Degree = 4 },
};
var state = model.SolveSteady();
Console.WriteLine($"Nu = {state.Nusselt:F5}");
