namespace Geodynamics.Tests;

/// <summary>Flows that are zero, or nearly so.</summary>
public class NearRestTests
{
    private static readonly ThermalCondition[] BothCold =
    [
        ThermalCondition.Temperature("top", _ => 0),
        ThermalCondition.Temperature("bottom", _ => 0),
    ];

    private static readonly Dictionary<string, Rheology> Laws = new()
    {
        ["constant"] = Rheologies.Constant(1),
        ["power"] = Rheologies.Constant(1).WithPowerLaw(3),
        ["yielding"] = Rheologies.Tosi(10, 10, 1),
    };

    public static TheoryData<string> LawNames => [.. Laws.Keys];

    [Theory]
    [MemberData(nameof(LawNames))]
    public void Conduction_stays_at_rest_in_few_steps(string law)
    {
        var model = new ConvectionModel(Mesh.UnitSquare(4))
        {
            Rayleigh = 100,
            Viscosity = Laws[law],
            InitialTemperature = at => 1 - at.Y,
        };
        var last = model.Evolve(model.InitialState(), new() { EndTime = 10 }).Take(100).Last();
        last.Time.Should().Be(10);
        last.RootMeanSquareVelocity.Should().BeLessThan(1e-11);
    }

    [Theory]
    [MemberData(nameof(LawNames))]
    public void A_layer_whose_buoyancy_is_switched_off_stops(string law)
    {
        var model = new ConvectionModel(Mesh.UnitSquare(4)) { Rayleigh = 1e4 };
        var still = model with { Rayleigh = 0, Viscosity = Laws[law] };
        still.Evolve(model.SolveSteady()).Take(3).Should().OnlyContain(state => state.RootMeanSquareVelocity == 0);
    }

    [Theory]
    [InlineData(1e4, 1e-3)]
    [InlineData(1e4, 1e-10)]
    [InlineData(1e7, 1e-8)]
    [InlineData(300, 1e-8)]
    [InlineData(-1e4, 1e-7)]
    public void A_perturbation_of_any_size_follows_linear_theory(double rayleigh, double amplitude)
    {
        var rate = rayleigh / (4 * Math.PI * Math.PI) - 2 * Math.PI * Math.PI;
        var model = new ConvectionModel(Mesh.UnitSquare(6))
        {
            Rayleigh = rayleigh,
            InitialTemperature = at => 1 - at.Y + amplitude * double.CosPi(at.X) * double.SinPi(at.Y),
        };
        var start = model.InitialState();
        var end = model.Evolve(start, new() { EndTime = 3 / Math.Abs(rate) }).Last();
        (end.RootMeanSquareVelocity / start.RootMeanSquareVelocity).ShouldBeWithin(0.03, Math.Exp(rate * end.Time));
    }

    [Theory]
    [InlineData(-1e4, 1)]
    [InlineData(100, 0)]
    public void Noise_does_not_stall_a_run_that_dies_away(double rayleigh, double bottom)
    {
        var model = new ConvectionModel(Mesh.UnitSquare(3))
        {
            Rayleigh = rayleigh,
            ThermalBoundaries = [BothCold[0], ThermalCondition.Temperature("bottom", _ => bottom)],
            InitialTemperature = at => at.X,
        };
        var end = rayleigh < 0 ? 2 : 1000;
        var last = model.Evolve(model.InitialState(), new() { EndTime = end }).Take(5000).Last();
        last.Time.Should().Be(end);
        last.MeanTemperature.Should().BeApproximately(bottom / 2, 1e-6);
    }

    // Between cold free-slip walls, the modes sin πy and sin 2πy put the onset at Ra = 9π⁶ √1000 / 16, which is 1.7e4.
    [Theory]
    [InlineData(1, 1.5e4, false)]
    [InlineData(1, 2e4, true)]
    [InlineData(1, 2e5, true)]
    [InlineData(-1, 8e4, true)]
    public void A_layer_that_is_heated_or_cooled_within_conducts_only_below_the_onset(
        double heating,
        double rayleigh,
        bool convects
    )
    {
        var model = new ConvectionModel(Mesh.UnitSquare(6))
        {
            Rayleigh = rayleigh,
            Heating = _ => heating,
            ThermalBoundaries = BothCold,
            InitialTemperature = at => heating * at.Y * (1 - at.Y) / 2,
        };
        var speed = model.SolveSteady().RootMeanSquareVelocity;
        speed.Should().BeInRange(convects ? 1 : 0, convects ? 100 : 1e-8);
    }

    [Fact]
    public void A_weak_steady_flow_is_as_accurate_as_a_strong_one()
    {
        // So weak a flow leaves T = 1 − x, and that drives it.
        var law = Rheologies.Constant(1).WithPowerLaw(3, referenceStrainRate: 1e-8).Limited(1e-3, 1e3);
        var model = new ConvectionModel(Mesh.UnitSquare(4))
        {
            Rayleigh = 1e-6,
            Viscosity = law,
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("left", _ => 1),
                ThermalCondition.Temperature("right", _ => 0),
            ],
        };
        var expected = (model with { InitialTemperature = at => 1 - at.X }).InitialState();
        model.SolveSteady().Flow.StreamFunction.ShouldBeWithin(1e-5, expected.Flow.StreamFunction);
    }
}
