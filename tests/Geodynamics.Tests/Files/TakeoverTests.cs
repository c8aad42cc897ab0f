using static Geodynamics.Units;
using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>A run that goes on under other laws, on another mesh or in another geometry.</summary>
public sealed class TakeoverTests : IDisposable
{
    private static readonly ConvectionModel Level = new(Mesh.Rectangle((0, -100 * km), (100 * km, 0), 3, 3))
    {
        Material = new Material { Viscosity = Rheologies.Constant(1e21), Density = _ => 3300 },
        Gravity = 10 * Gravity.Downward,
        FreeSurface = new FreeSurface(),
    };
    private static readonly TimeStepping Stepping = new() { FixedStep = 10 * kyr };

    private readonly TemporaryFolder folder = new();

    /// <summary>The stress falls to the new limit at once, and its loss over 2G becomes plastic strain.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(0.02)]
    public void A_lower_yield_stress_turns_elastic_strain_into_plastic(double lastStep)
    {
        var mesh = Mesh.UnitSquare(2).WithPeriodicSides("left", "right");
        var strain = new Composition("strain", _ => 0) { Rate = tracer => tracer.PlasticStrainRate };
        var strong = Sheared(cohesion: 1e-3);
        var loaded = strong.Evolve(strong.InitialState(), new() { FixedStep = 1 }).ElementAt(9);
        loaded = strong.Evolve(loaded, new() { FixedStep = lastStep }).ElementAt(2);

        var end = Sheared(cohesion: 5e-4).Evolve(loaded, new() { FixedStep = 1 }).ElementAt(3);
        (end.Tracers!.Values(strain)[0] - loaded.Tracers!.Values(strain)[0]).ShouldBeWithin(
            1e-3,
            of: (5e-4 + 4 * 2e-4) / 2
        );

        ConvectionModel Sheared(double cohesion) =>
            new(mesh)
            {
                Material = new Material
                {
                    Viscosity = Rheologies.Constant(1e6).WithPlasticity(new Plasticity { Cohesion = cohesion }),
                    ShearModulus = _ => 1,
                },
                Gravity = Gravity.Downward,
                Boundaries = [Sliding("top", _ => (2e-4, 0)), NoSlip()],
                Tracers = Tracers.InCells(mesh, 16).Carrying(strain),
            };
    }

    [Theory]
    [InlineData(2, 8)]
    [InlineData(1, 16)]
    [InlineData(0.5, 8)]
    public void A_new_body_has_its_area_on_a_wider_finer_or_narrower_mesh(double width, int rows)
    {
        var height = new Composition("height", at => at.Y);
        var disc = new Composition("disc", at => (at - (width - 0.25, 0.5)).Length < 0.2 ? 1 : 0);
        var first = Seeded(Mesh.UnitSquare(3), height);
        var second = Seeded(Mesh.Rectangle((0, 0), (width, 1), (int)(width * rows), rows), height, disc);

        var state = second.Evolve(first.InitialState(), new() { FixedStep = 1 }).First();
        state[disc].Integrate().ShouldBeWithin(0.05, of: Math.PI * 0.04);
        state[height].Integrate().ShouldBeWithin(0.01, of: width / 2);
        state.Tracers!.Paths.Should().ContainSingle();

        static ConvectionModel Seeded(Mesh mesh, params Composition[] compositions) =>
            new(mesh)
            {
                Rayleigh = 0,
                ThermalBoundaries = [],
                Tracers = Tracers.InCells(mesh, 16).Carrying(compositions).Following((0.2, 0.2)),
            };
    }

    [Fact]
    public void A_mesh_that_lies_elsewhere_is_refused()
    {
        var elsewhere = new ConvectionModel(Mesh.Rectangle((0, -2), (1, -1), 2, 2)) { Rayleigh = 0 };
        var state = new ConvectionModel(Mesh.UnitSquare(2)) { Rayleigh = 0 }.InitialState();
        FluentActions
            .Invoking(() => elsewhere.Evolve(state).First())
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*do not overlap*");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_level_surface_stays_level_in_another_geometry(bool wasAxisymmetric) =>
        Resumed(Level with { IsAxisymmetric = wasAxisymmetric }, Level with { IsAxisymmetric = !wasAxisymmetric })
            .Should()
            .BeApproximately(0, 1e-6);

    [Fact]
    public void A_deposition_that_is_switched_on_acts_from_then() =>
        Resumed(
                Level,
                Level with
                {
                    FreeSurface = new() { Deposition = profile => profile.Heights.Select(_ => 1e-3 / yr) },
                }
            )
            .ShouldBeWithin(1e-6, of: 10);

    public void Dispose() => folder.Dispose();

    /// <summary>The height of a surface one step after another model has restored it.</summary>
    private double Resumed(ConvectionModel first, ConvectionModel second)
    {
        Checkpoint.Write(folder["run.h5"], first.Evolve(first.InitialState(), Stepping).ElementAt(2));
        return second.Evolve(Checkpoint.Read(folder["run.h5"]).Restore(second), Stepping).First().Surface.Heights[0];
    }
}
