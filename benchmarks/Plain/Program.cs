// A user's program: it references the package, and sets nothing. Its arguments are T2, T4 or T5a, and the number of
// cells.
using System.Diagnostics;
using FemCore;
using Geodynamics;
using StreamFunction;
using static System.FormattableString;
using static FemCore.Dual;

var (a, b) = (Math.Log(1e5), args[0] == "T2" ? 0 : Math.Log(10));
var yieldStress = args[0] == "T5a" ? 4 : 1;
var model = new ConvectionModel(Mesh.UnitSquare(int.Parse(args[1])))
{
    Rayleigh = 100,
    Viscosity = s => 2 / (Exp(a * s.Temperature - b * s.Depth) + 1 / (1e-3 + yieldStress / s.StrainRate)),
    Method = new Ripg { Penalty = PenaltyRule.Pointwise() },
};
if (args[0] != "T5a")
{
    var state = model.SolveSteady();
    Console.WriteLine(Invariant($$"""{"Nu": {{state.Nusselt}}, "u_rms": {{state.RootMeanSquareVelocity}}}"""));
    return;
}

// A coarse run finds the cycle, and one period of it is timed.
var coarse = model with { Mesh = Mesh.UnitSquare(12, grading: 0.5) };
var start = model
    .Evolve(coarse.Evolve(coarse.InitialState(), new() { EndTime = 0.2, Courant = 2 }).Last())
    .ElementAt(30);
var clock = Stopwatch.StartNew();
var steps = model.Evolve(start, new() { EndTime = start.Time + 0.077, Tolerance = 1e-8 }).Count();
Console.WriteLine(Invariant($$"""{"seconds": {{clock.Elapsed.TotalSeconds / steps}}}"""));
