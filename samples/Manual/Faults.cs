using FemCore;
using Geodynamics;
using StreamFunction;
using static Geodynamics.Units;

namespace Manual;

/// <summary>The examples of docs/plasticity.md, docs/free-surface.md and docs/tracers.md.</summary>
internal static class Faults
{
    public static void Run()
    {
        var mesh = Mesh.Rectangle((0, -20 * km), (60 * km, 0), columns: 12, rows: 4);
        var strain = new Composition("strain", at => at.X < 5 * km ? 0.5 : 0)
        {
            Rate = tracer => tracer.PlasticStrainRate,
        };
        var friction = new Plasticity
        {
            Cohesion = 20 * MPa,
            FrictionAngle = 30 * Degree,
            Regularisation = 1e21,
            Weakening = new StrainWeakening(strain, from: 0, to: 1) { CohesionLeft = 0.25, FrictionLeft = 0.5 },
        };
        var model = new ConvectionModel(mesh)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e24).WithPlasticity(friction),
                ShearModulus = _ => 30 * GPa,
                Density = _ => 2700,
            },
            Gravity = 9.81 * Gravity.Downward,
            Boundaries =
            [
                BoundaryCondition.NormalVelocity("right", _ => (2 * mm / yr, 0)),
                BoundaryCondition.FreeSlip(),
            ],
            FreeSurface = new FreeSurface(),
            Tracers = Tracers.InCells(mesh, perCell: 16).KeptBetween(8, 32).Carrying(strain),
            UsesFullPressure = true,
        };

        var softening = new StrainWeakening(strain, from: 0, to: 1);
        var ductile = Rheologies
            .Constant(1e23)
            .WithYieldLimit(
                (creep, s) =>
                {
                    var strength = 200 * MPa * (1 - 0.5 * softening.Progress(s));
                    return 1 / (1 / creep + Math.Sqrt(2) * s.StrainRate / strength);
                }
            );
        var smooth = model with { Material = model.Material with { Viscosity = ductile } };
        var stretched = smooth.Evolve(smooth.InitialState(), new TimeStepping { FixedStep = 10 * kyr }).ElementAt(2);
        Console.WriteLine($"The plastic strain has reached {stretched.Tracers!.Values(strain).Max():F4}.");

        var eroding = model with
        {
            FreeSurface = new FreeSurface
            {
                Diffusivity = 1e-7,

                // Basins fill with sediment, at up to half a millimetre a year.
                Deposition = profile =>
                    profile.Heights.Select(height => Math.Clamp(-height / (1 * Myr), 0, 0.5 * mm / yr)),
            },
        };
        var state = eroding
            .Evolve(eroding.InitialState(), new TimeStepping { FixedStep = 10 * kyr, EndTime = 100 * kyr })
            .Last();
        Console.WriteLine(
            $"The surface lies from {state.Surface.Heights.Min():F0} to {state.Surface.Heights.Max():F0} m."
        );

        var age = new Composition("age", _ => 0) { Rate = _ => 1 };
        var deepest = new Composition("peak pressure", _ => 0)
        {
            Rule = tracer => Math.Max(tracer.Value, tracer.Pressure),
        };
        var fabric = new TensorComposition(
            "fabric",
            _ => default,
            rate: tracer => tracer.VelocityGradient.SymmetricPart()
        );
        var tracked = model with
        {
            Tracers = model.Tracers.Carrying([age, deepest, .. fabric.Components]).Following((10 * km, -15 * km)),
        };
        var last = tracked.Evolve(tracked.InitialState(), new TimeStepping { FixedStep = 10 * kyr }).ElementAt(2);
        foreach (var sample in last.Tracers!.Paths[0])
            Console.WriteLine($"{sample.Time / kyr:F0} kyr: {sample.Pressure / MPa:F1} MPa");
    }
}
