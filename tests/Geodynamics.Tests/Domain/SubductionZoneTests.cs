using static Geodynamics.Units;

namespace Geodynamics.Tests;

public class SubductionZoneTests
{
    private static readonly SubductionZone Curved = new()
    {
        SlabSurface =
        [
            .. Enumerable
                .Range(0, 31)
                .Select(step => 10.0 * step)
                .Select(x => new Vector2D((20 + x) * km, -(0.05 * x + x * x / 500) * km)),
        ],
        Width = 400 * km,
        Depth = 250 * km,
        LidThickness = 40 * km,
        CouplingDepth = 80 * km,
        CellSize = 2 * km,
    };

    [Theory]
    [InlineData(100, 100)]
    [InlineData(1000, 100)]
    [InlineData(400, 250)]
    [InlineData(1e-3, 100)]
    public void The_regions_of_a_straight_slab_have_their_areas(double run, double drop)
    {
        var zone = Curved with
        {
            SlabSurface = [(0, 0), (run * km, -drop * km)],
            CouplingDepth = null,
            LidThickness = 20 * km,
        };
        var mesh = zone.CreateMesh();
        var bottom = Math.Min(250, 400 * drop / run);
        Area("lid").ShouldBeWithin(1e-9, Above(20));
        Area("wedge").ShouldBeWithin(1e-9, Above(bottom) - Above(20));

        double Area(string region) => mesh.RegionCells(region).Sum(cell => mesh.CellAreas[cell]) / 1e6;
        double Above(double depth) => depth * (400 - depth * run / drop / 2);
    }

    [Fact]
    public void A_curved_slab_cools_its_wedge_and_resumes_bit_for_bit()
    {
        using var folder = new TemporaryFolder();
        var model = new ConvectionModel(Curved.CreateMesh())
        {
            Material = Mantle.Rock with { Viscosity = Creep.DryOlivineDiffusion(1 * mm).Limited(1e18, 1e24) },
            Gravity = 10 * Gravity.Downward,
            FlowRegion = "wedge",
            PrescribedVelocity = (point, _) =>
                point.IsIn("slab") ? 5 * cm / yr * Curved.DownDip(point.Position) : default,
            LithostaticBoundaries = ["right", "bottom"],
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 273),
                ThermalCondition.Temperature("left", Geotherm),
                ThermalCondition.InflowTemperature("wedge side", Geotherm),
            ],
            InitialTemperature = Geotherm,
        };
        var states = model.Evolve(model.InitialState()).Take(6).ToList();
        var onSlab = Curved.SlabSurface[25] + (5 * km, -5.35 * km + 1);
        states[^1].Flow.Velocity.Value(onSlab).Length.ShouldBeWithin(0.02, 5 * cm / yr);
        states[^1].Temperature.Value(onSlab).Should().BeLessThan(Geotherm(onSlab));

        Checkpoint.Write(folder["state.h5"], states[2]);
        states[2].WriteVtk(folder["state.vtu"]);
        model
            .Evolve(Checkpoint.Read(folder["state.h5"]).Restore(model))
            .ElementAt(2)
            .Temperature.Coefficients.ToArray()
            .Should()
            .Equal(states[^1].Temperature.Coefficients.ToArray());

        static double Geotherm(Vector2D at) => 273 + 1350 * Cooling.HalfSpace(-at.Y, 50 * Myr, 1e-6);
    }

    [Fact]
    public void Shapes_that_do_not_fit_are_named()
    {
        Refuses<ArgumentException>(
            () => (Curved with { SlabSurface = [(0, 0), (1e5, 1e5)] }).CreateMesh(),
            "*must sink*"
        );
        Refuses<ArgumentException>(
            () => (Curved with { CouplingDepth = 300 * km }).CreateMesh(),
            "*does not pass the depth*"
        );
        Refuses<ArgumentException>(() => (Curved with { CellSize = 0 }).CreateMesh(), "*CellSize*");
    }
}
