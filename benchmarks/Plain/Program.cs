// A user's first program: it references the package, and sets nothing. Its arguments are a case and the number of cells.
using FemCore;
using Geodynamics;
using StreamFunction;
using static FemCore.Dual;

var (a, b) = (Math.Log(1e5), args[0] == "T4" ? Math.Log(10) : 0);
var model = new ConvectionModel(Mesh.UnitSquare(int.Parse(args[1])))
{
    Rayleigh = 100,
    Viscosity = s => 2 / (Exp(a * s.Temperature - b * s.Depth) + 1 / (1e-3 + 1 / s.StrainRate)),
    Method = new Ripg { Penalty = PenaltyRule.Pointwise() },
};
var state = model.SolveSteady();
Console.WriteLine(FormattableString.Invariant($$"""{"Nu": {{state.Nusselt}}, "u_rms": {{state.RootMeanSquareVelocity}}}"""));
