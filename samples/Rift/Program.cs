// A layered continent is stretched for 5 Myr. It faults, and a rift sinks between raised flanks. All is in SI units.
// An argument gives another duration, in Myr.
using System.Globalization;
using FemCore;
using Geodynamics;
using Plotting;
using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

// The cells are smallest in the brittle crust, where the rift will be.
double Size(Vector2D at) => 2 * km + 0.15 * Math.Max(0, Math.Abs(at.X) - 35 * km) + 0.15 * Math.Max(0, -at.Y - 20 * km);
var mesh = Mesh.Fitted((-100 * km, -100 * km), (100 * km, 0), Size, Interface(20 * km), Interface(40 * km));

// Rock remembers how far it has yielded. An old scar in the middle starts the faults.
var strain = new Composition("strain", at => (at - (0, -12 * km)).Length < 3 * km ? 1.5 : 0.5)
{
    Rate = tracer => tracer.PlasticStrainRate,
    Inflow = (_, _) => 0,
};
var upper = new Composition("upper crust", at => at.Y > -20 * km ? 1 : 0);
var crust = new Composition("crust", at => at.Y > -40 * km ? 1 : 0);
var friction = new Plasticity
{
    Cohesion = 20 * MPa,
    FrictionAngle = 30 * Degree,
    Regularisation = 1e21,
    Weakening = new StrainWeakening(strain, from: 0.5, to: 1.5) { CohesionLeft = 0.25, FrictionLeft = 0.25 },
};
Material Rock(Rheology creep, double density, double heating) =>
    new()
    {
        Viscosity = creep.WithPlasticity(friction).Limited(1e19, 1e24),
        Density = _ => density,
        Heating = _ => heating,
    };
var mantle = Rock(Creep.DryOlivineDislocation, 3300, 0) with
{
    Expansivity = _ => 2e-5,
    Conductivity = _ => 2.5,
    HeatCapacity = _ => 750,
};

// Each side is pulled away, and as much mantle rises through the floor.
var speed = 2.5 * mm / yr;
var model = new ConvectionModel(mesh)
{
    Material = mantle
        .MixedWith(crust, Rock(Creep.WetAnorthite, 2900, 0.25e-6))
        .MixedWith(upper, Rock(Creep.WetQuartzite, 2700, 1e-6)),
    Gravity = 9.81 * Gravity.Downward,
    Reference = new ReferenceState { Temperature = _ => 273 },
    Boundaries =
    [
        NormalVelocity("left", _ => (-speed, 0)),
        NormalVelocity("right", _ => (speed, 0)),
        NormalVelocity("bottom", _ => (0, speed)),
    ],
    FreeSurface = new FreeSurface { Diffusivity = 1e-8 },
    ThermalBoundaries =
    [
        ThermalCondition.Temperature("top", _ => 273),
        ThermalCondition.Temperature("bottom", _ => 1613),
    ],
    InitialTemperature = at => Geotherm(-at.Y / km),
    Tracers = Tracers.InCells(mesh, 16).KeptBetween(10, 40).Carrying(strain, upper, crust),
    UsesFullPressure = true,
    Convergence = new FlowConvergence
    {
        Residual = 0.01,
        MaximumIterations = 50,
        AcceptedResidual = 0.1,
    },
    OutputUnits = OutputUnits.Geological,
};

var state = model.InitialState();
var duration = (args is [var given] ? double.Parse(given, CultureInfo.InvariantCulture) : 5) * Myr;
foreach (var next in model.Evolve(state, new TimeStepping { EndTime = duration, FixedStep = 40 * kyr }))
{
    state = next;
    if (state.Step % 25 == 0)
        Console.WriteLine(
            $"{state.Time / Myr:F0} Myr: the surface lies from {state.Surface.Heights.Min():F0} to "
                + $"{state.Surface.Heights.Max():F0} m."
        );
}

var window = (new Vector2D(-60 * km, -45 * km), new Vector2D(60 * km, 3 * km));
var faults = new FieldPicture(state.Mesh, point => state.Flow.StrainRate(point).Norm)
{
    Label = "strain rate (1/s)",
    IsLogarithmic = true,
    Range = (1e-16, 1e-13),
    Contours = (state.Temperature, [573, 873]),
    LengthUnit = km,
    Window = window,
    Size = (800, 400),
};
var relief = new LinePicture(new Curve("surface", state.Surface.Positions.Select(at => (at.X / km, at.Y / km))))
{
    XLabel = "x (km)",
    YLabel = "height (km)",
    Window = ((-60, -3), (60, 2)),
    Size = (800, 140),
};
Picture.Grid(1, relief, faults).Save("output/rift.png");

static (string, IReadOnlyList<Vector2D>) Interface(double depth) =>
    ("interfaces", [(-100 * km, -depth), (100 * km, -depth)]);

// Steady conduction through the three layers, in K at a depth in km.
static double Geotherm(double z) =>
    z switch
    {
        < 20 => 273 + 22 * z - 0.2 * z * z,
        < 40 => 633 + 14 * (z - 20) - 0.05 * (z - 20) * (z - 20),
        _ => 893 + 12 * (z - 40),
    };
