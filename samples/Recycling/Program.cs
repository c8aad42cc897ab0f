// A hot, young mantle melts where it wells up, and makes a basaltic crust. Its yielding lid takes that crust down, and it
// gathers in piles above a cooling core. All is in SI units. An argument gives another duration, in Myr.
using System.Globalization;
using FemCore;
using Geodynamics;
using Plotting;
using static Geodynamics.Units;

var (inner, outer) = (3480 * km, 6371 * km);
var mesh = Mesh.Annulus(inner, outer, radialCells: 16, angularCells: 96, grading: 0.6);

// The elements are concentrations, relative to those of the first mantle. Uranium decays to lead, and heats.
var (depletion, basalt) = (new Composition("depletion", _ => 0), new Composition("basalt", _ => 0));
var (uranium, lead) = (new Composition("uranium", _ => 1), new Composition("lead", _ => 1));
var niobium = new Composition("niobium", _ => 1);
var melting = new Melting(depletion)
{
    LatentHeat = 400e3,
    Crust = basalt,
    Elements =
    [
        new TraceElement(uranium, partitionCoefficient: 0.01) { HalfLife = 4468 * Myr, Daughter = lead },
        new TraceElement(lead, partitionCoefficient: 0.03),
        new TraceElement(niobium, partitionCoefficient: 0.005),
    ],
};

Rheology creep = s => 1e22 * Math.Exp((1750 - s.Temperature) / 300 + s.Depth / (1200 * km));
var peridotite = new Material
{
    Viscosity = creep.WithYielding(yieldStress: 70 * MPa, plasticViscosity: 3e21),
    Density = _ => 3300,
    Expansivity = _ => 2.5e-5,
    Conductivity = _ => 5,
    HeatCapacity = _ => 1250,
    Heating = s => 1.5e-8 * s[uranium],
};

// Basalt turns into dense eclogite. It holds as much heat in a unit of volume, so making it takes none.
var eclogite = new Material { Density = _ => 3500, HeatCapacity = _ => 1250 * 3300 / 3500.0 };
const double CoreCapacity = 1.5e27;
var core = new ThermalReservoir("core", "inner", CoreCapacity, initialTemperature: 2500);
var model = new ConvectionModel(mesh)
{
    IsSphericalAnnulus = true,
    Gravity = 9.81 * Gravity.Radial(),
    Material = peridotite.MixedWith(basalt, eclogite),
    Tracers = Tracers.InCells(mesh, 16).KeptBetween(12, 32).Carrying(depletion, basalt, uranium, lead, niobium),
    Melting = melting,
    Scalars = [core.Temperature],
    ThermalBoundaries = [ThermalCondition.Temperature("outer", _ => 273), core.Condition],
    InitialTemperature = Start,
    Convergence = new FlowConvergence { Residual = 1e-4 },
    OutputUnits = OutputUnits.Geological,
};

var first = model.InitialState();
var (state, supplied, radiated) = (first, 0.0, 0.0);
var duration = (args is [var given] ? double.Parse(given, CultureInfo.InvariantCulture) : 1000) * Myr;
foreach (var next in model.Evolve(first, new TimeStepping { EndTime = duration, Accuracy = 2e-3 }))
{
    var length = next.Time - state.Time;
    var lost = length * (state.Heat.Outflow("outer") + next.Heat.Outflow("outer")) / 2;
    supplied += length * ((state.Heat.FromHeating + next.Heat.FromHeating) / 2 + next.Heat.FromMelting) - lost;
    (state, radiated) = (next, radiated + lost);
    if (state.Step % 50 == 0)
        Console.WriteLine(
            $"{state.Time / Myr, 5:F0} Myr  {state.RootMeanSquareVelocity / (cm / yr):F2} cm/yr  "
                + $"core {state[core.Temperature]:F0} K  basalt {state.Mass(basalt) / state.Tracers!.MassOf(null):P2}"
        );
}

var heavy = (state.Mass(uranium) + state.Mass(lead)) / (first.Mass(uranium) + first.Mass(lead));
Console.WriteLine($"Niobium has changed by {state.Mass(niobium) / first.Mass(niobium) - 1:0.0e0}.");
Console.WriteLine($"Uranium and lead together have changed by {heavy - 1:0.0e0}.");
Console.WriteLine(
    $"The heat budget closes to {(Heat(state) - Heat(first) - supplied) / radiated:0.0e0} of what has left."
);

var title = $"{state.Time / Myr:F0} Myr";
new FieldPicture(state.Temperature)
{
    Title = title,
    Label = "temperature (K)",
    LengthUnit = km,
}.Save("output/recycling-temperature.png");
new FieldPicture(state[basalt])
{
    Title = title,
    Label = "share of basalt",
    LengthUnit = km,
}.Save("output/recycling.png");

double Heat(ConvectionState own) => own.Heat.Content + CoreCapacity * own[core.Temperature];

// A lid that is thin at three ridges and thick between them, and a hot layer on the core.
double Start(Vector2D at)
{
    var angle = Math.Atan2(at.Y, at.X);
    var lid = 120 * km * (1 + 0.6 * Math.Cos(3 * angle) + 0.2 * Math.Sin(angle));
    return 273 + 1477 * Math.Tanh((outer - at.Length) / lid) + 750 * Math.Exp((inner - at.Length) / (150 * km));
}
