// A plume rises through a compressible spherical shell, and meets the transition at 660 km. All is in SI units.
// An argument gives another duration, in Myr.
using System.Globalization;
using FemCore;
using Geodynamics;
using Plotting;
using static Geodynamics.Units;

var (core, surface) = (3480 * km, 6371 * km);
var (expansivity, gravity, heatCapacity) = (2e-5, 9.81, 1250.0);
var scaleHeight = heatCapacity / (expansivity * gravity);
double Adiabat(double depth) => 1600 * Math.Exp(depth / scaleHeight);

var model = new ConvectionModel(Mesh.SphericalShell(core, surface, 20 * Degree, radialCells: 36, angularCells: 18))
{
    IsAxisymmetric = true,
    Gravity = gravity * Gravity.Radial(),
    Approximation = Approximation.Anelastic,
    Reference = new ReferenceState { Density = depth => 3500 * Math.Exp(depth / scaleHeight), Temperature = Adiabat },
    Material = new Material
    {
        Viscosity = s => 5e21 * Math.Exp((Adiabat(s.Depth) - s.Temperature) / 300),
        Expansivity = _ => expansivity,
        Conductivity = _ => 5,
        HeatCapacity = _ => heatCapacity,
    },
    PhaseChanges =
    [
        new PhaseChange
        {
            Depth = 660 * km,
            Width = 40 * km,
            Temperature = Adiabat(660 * km),
            ClapeyronSlope = -2.5 * MPa,
            DensityJump = 350,
            ViscosityRatio = 5,
        },
    ],
    ThermalBoundaries =
    [
        ThermalCondition.Temperature("outer", _ => 1600),
        ThermalCondition.Temperature("inner", _ => Start((0, core))),
    ],
    InitialTemperature = Start,
    OutputUnits = OutputUnits.Geological,
};

// The heat that the mantle gains must be what enters and what is made in it.
var state = model.InitialState();
var (content, supplied) = (state.Heat.Content, 0.0);
var duration = (args is [var given] ? double.Parse(given, CultureInfo.InvariantCulture) : 125) * Myr;
foreach (var next in model.Evolve(state, new TimeStepping { EndTime = duration, Courant = 1.5 }))
{
    supplied += (next.Time - state.Time) * (Power(state.Heat) + Power(next.Heat)) / 2;
    state = next;
}
var gained = state.Heat.Content - content;
Console.WriteLine(
    $"In {state.Step} steps, the mantle has gained {gained:0.0000e0} J of {supplied:0.0000e0} J supplied."
);
Console.WriteLine($"The surface is lifted by up to {state.DynamicTopography(3500).Max(point => point.Height):F0} m.");

new FieldPicture(state.Mesh, point => state.Temperature.Value(point) - Adiabat(state.MaterialAt(point).Depth))
{
    Title = $"{state.Time / Myr:F0} Myr",
    Label = "excess temperature (K)",
    Streamlines = state.Flow.StreamFunction,
    LengthUnit = km,
}.Save("output/plume.png");

// A hot layer on the core, which is thickest at the pole.
double Start(Vector2D at)
{
    var thickness = 120 * km * (1 + 2 * Math.Exp(-Math.Pow(at.X / (400 * km), 2)));
    return Adiabat(surface - at.Length) + 500 * Math.Exp(-Math.Pow((at.Length - core) / thickness, 2));
}

static double Power(HeatSolution heat) =>
    heat.FromShear + heat.FromCompression + heat.FromPhaseChanges - heat.Outflow("inner") - heat.Outflow("outer");
