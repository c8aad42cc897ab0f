using MathNet.Numerics;

namespace Benchmarks;

/// <summary>
/// The twin experiment of Ghelichkhan et al. (2024), as G-ADOPT's demo sets it up. A plume rises for 80 steps. Its
/// temperature after 70 is then sought from the last one, and from the velocities of the surface.
/// </summary>
internal sealed class TwinExperiment
{
    private const double Step = 4e-6;
    private const int Steps = 80;
    private const int Recovered = 10;

    public TwinExperiment(ConvectionModel model, CancellationToken cancellationToken)
    {
        var start = model.InitialState(cancellationToken);
        var late = model.Evolve(start, Stepping(Steps), cancellationToken).TakeLast(Recovered + 1).ToArray();
        Truth = late[0].Temperature;
        Guess = HorizontalMean(late[1]);

        // The weights of the demo, with each term relative to a size of its own kind.
        var end = late[^1];
        var size = end.Integrate(point => Math.Pow(end.Temperature.Value(point), 2));
        var speed = Functional.Along("top", at => at.Velocity.LengthSquared).ValueAt(late[^2]);
        var damping = 1e-3 * size / end.Integrate(point => Math.Pow(Guess.Value(point), 2));
        var smoothing = 1e-3 * size / end.Integrate(point => end.Temperature.Gradient(point).LengthSquared);
        var prior = Functional.Integral(at =>
            damping * Math.Pow(at.Temperature - Guess.Value(at.Point), 2)
            + smoothing * (at.TemperatureGradient - Guess.Gradient(at.Point)).LengthSquared
        );
        var atEnd = Functional.Integral(at => Math.Pow(at.Temperature - end.Temperature.Value(at.Point), 2));
        Misfit = new RunMisfit(model, Stepping(Recovered), state => state.Step switch
            {
                0 => prior + OfSurface(late[0]),
                Recovered => atEnd,
                var step => OfSurface(late[step]),
            });

        Functional OfSurface(ConvectionState observed) =>
            0.1
            * size
            / (Steps * speed)
            * Functional.Along("top", at => (at.Velocity - observed.Velocity.Value(at.Point)).LengthSquared);
    }

    public Field Truth { get; }

    public Field Guess { get; }

    public RunMisfit Misfit { get; }

    public static ConvectionModel CreateModel(int cells, double grading) =>
        new(Mesh.UnitSquare(cells, grading))
        {
            Rayleigh = 1e6,
            InitialTemperature = at =>
                (1 + SpecialFunctions.Erf(3 * (1 - at.Y)) - SpecialFunctions.Erf(3 * at.Y)) / 2
                + 0.1 * Math.Exp(-(at - new Vector2D(0.5, 0.2)).LengthSquared / 0.02),
        };

    private static TimeStepping Stepping(int steps) =>
        new()
        {
            FixedStep = Step,
            EndTime = steps * Step,
            Tolerance = 1e-9,
        };

    private static Field HorizontalMean(ConvectionState state)
    {
        var space = state.Temperature.Space;
        double[] depths = [.. space.DofPositions.Select(DepthOf).Distinct()];
        var means = depths.Zip(state.DepthProfile(state.Temperature.Value, depths)).ToDictionary();
        return new Field(space, [.. space.DofPositions.Select(position => means[DepthOf(position)])]);

        static double DepthOf(Vector2D position) => Math.Clamp(Math.Round(1 - position.Y, 12), 0, 1);
    }
}
