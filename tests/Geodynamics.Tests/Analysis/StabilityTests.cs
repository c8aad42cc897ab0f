namespace Geodynamics.Tests;

public class StabilityTests
{
    private static readonly double Critical = 8 * Math.Pow(Math.PI, 4);
    private static readonly SteadyOptions Tight = new() { Tolerance = 1e-11 };
    private static readonly ConvectionModel Square = new(Mesh.UnitSquare(4))
    {
        Rayleigh = 1e4,
        Method = new Ripg { Degree = 6 },
    };

    [Theory]
    [InlineData(0)]
    [InlineData(1e4)]
    [InlineData(-1e4)]
    public void The_modes_of_conduction_have_their_closed_form(double rayleigh)
    {
        var model = Square with { Rayleigh = rayleigh, InitialTemperature = at => 1 - at.Y };
        var expected =
            from across in Enumerable.Range(0, 9)
            from up in Enumerable.Range(1, 4)
            let square = Math.PI * Math.PI * (across * across + up * up)
            let rate = rayleigh * Math.Pow(Math.PI * across / square, 2) - square
            orderby rate descending
            select rate;

        var modes = model.SolveSteady(new() { UsesNewtonAlone = true }).LeadingModes(count: 2);

        modes
            .Select(mode => mode.GrowthRate)
            .Should()
            .Equal(expected.Take(2), (found, rate) => Math.Abs(found / rate - 1) < 1e-5);
        modes[0].AngularFrequency.Should().Be(0);
        Math.Abs(modes[0].Temperature.Value((0, 0.25))).Should().BeApproximately(double.SinPi(0.25), 1e-4);
    }

    [Fact]
    public void The_onset_in_SI_units_has_its_closed_form()
    {
        // Ra = ρ g α ΔT d³/(μ κ) = 3e7 α.
        var box = Mantle.Box() with { Method = Square.Method };
        var expansivity = new ModelParameter(1e-5, value =>
            box with
            {
                Material = Mantle.Rock with { Expansivity = _ => value, Viscosity = Rheologies.Constant(1e24) },
            }
        );

        (3e7 * expansivity.FindOnset(to: 1e-4)!.Parameter).Should().BeApproximately(Critical, 1e-5 * Critical);
        expansivity.FindOnset(to: 2e-5, longestStep: 1).Should().BeNull();
    }

    [Fact]
    public void A_parameter_may_move_the_mesh()
    {
        // The narrowest box that convects at this Rayleigh number is the unit square.
        var width = new ModelParameter(0.6, value =>
            Square with
            {
                Rayleigh = Critical,
                Mesh = Square.Mesh.Map(at => (value * at.X, at.Y)),
            }
        );

        width.FindOnset(to: 1.3, longestStep: 0.3)!.Parameter.Should().BeApproximately(1, 1e-5);
    }

    [Fact]
    public void A_branch_passes_the_fold_of_thermal_runaway()
    {
        // Bratu's problem T″ + λ exp(T) = 0 folds at λ = 3.5138307; at λ = 1 its two solutions peak at these values.
        var slab = Square with
        {
            Rayleigh = 0,
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => 0),
                ThermalCondition.Temperature("bottom", _ => 0),
            ],
        };
        var heating = new ModelParameter(1, value => slab with { Heating = s => value * Math.Exp(s.Temperature) });

        var branch = heating.Follow(to: 4).ToList();

        branch[0].State.Temperature.Value((0.5, 0.5)).Should().BeApproximately(0.1405392, 1e-6);
        branch[^1].Parameter.Should().Be(1);
        branch[^1].State.Temperature.Value((0.5, 0.5)).Should().BeApproximately(4.0914672, 1e-4);
        branch[^1].State.LeadingModes()[0].GrowthRate.Should().BePositive();
        heating.FindOnset(to: 4)!.Parameter.Should().BeApproximately(3.5138307, 1e-6);
    }

    [Fact]
    public void A_branch_ends_on_the_published_state()
    {
        var rayleigh = new ModelParameter(2e3, value => Square with { Rayleigh = value });

        var end = rayleigh.Follow(to: 1e4, longestStep: 0.3).Last();

        end.Parameter.Should().Be(1e4);
        end.State.Nusselt.Should().BeApproximately(4.884409, 1e-3);
    }

    [Fact]
    public void Newtons_method_converges_faster_than_linearly()
    {
        var model = ConvectionCase.Named("T4").CreateModel(cells: 8, grading: 0.5) with
        {
            Method = new Ripg { Penalty = PenaltyRule.Pointwise() },
        };
        var start = (model with { Rayleigh = 110 }).SolveSteady();
        var changes = new Changes();

        var state = model.SolveSteady(
            new()
            {
                Start = start,
                UsesNewtonAlone = true,
                Tolerance = 1e-10,
            },
            changes
        );

        changes.Count.Should().BeLessThan(8);
        state.Nusselt.Should().BeApproximately(model.SolveSteady().Nusselt, 1e-6);
    }

    private sealed class Changes : List<double>, IProgress<SteadyProgress>
    {
        public void Report(SteadyProgress value) => Add(value.Change);
    }

    [Fact]
    public void An_oscillation_grows_in_time_as_its_mode_says()
    {
        var model = ConvectionCase.Named("T5a").CreateModel(cells: 12, grading: 0.5) with
        {
            Method = new Ripg { Penalty = PenaltyRule.Pointwise() },
        };
        var steady = model.SolveSteady(Tight);
        var mode = steady.LeadingModes()[0];
        var period = double.Tau / mode.AngularFrequency;
        var stepping = new TimeStepping
        {
            FixedStep = period / 400,
            EndTime = 1.25 * period,
            Tolerance = 1e-9,
        };

        var end = model.Evolve(model.StartWith(steady.Temperature.Plus(1e-5, mode.Temperature)), stepping).Last();

        // A quarter of a period later, an error of 0.2 % in the frequency would show as this much of the mode.
        var expected = 1e-5 * Math.Exp(mode.GrowthRate * end.Time) * mode.QuarterPeriodLater;
        var error = end.Temperature.TransferTo(steady.Temperature.Space) - steady.Temperature - expected;
        mode.GrowthRate.Should().BePositive();
        (error.Maximum - error.Minimum).Should().BeLessThan(0.015 * (expected.Maximum - expected.Minimum));
    }
}
