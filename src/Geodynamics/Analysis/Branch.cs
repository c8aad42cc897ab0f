namespace Geodynamics;

/// <summary>A continuation in one parameter, with the models along it and the factors that they hold.</summary>
internal sealed class Branch : IDisposable
{
    // A continuation works with the factors of this many sets of equations at a time, at most.
    private const int LiveEquations = 64;

    private readonly Func<double, ConvectionModel> model;
    private readonly double tolerance;
    private readonly CancellationToken cancellationToken;
    private readonly ModelVariant first;
    private readonly PathPoint start;
    private readonly Continuation continuation;
    private readonly Queue<CoupledEquations> live = [];

    public Branch(
        Func<double, ConvectionModel> model,
        double from,
        double to,
        SteadyOptions? options,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        this.model = model;
        this.tolerance = tolerance;
        this.cancellationToken = cancellationToken;
        var state = model(from).SolveSteady(options, progress: null, cancellationToken);
        first = new ModelVariant(
            state.Model,
            state.Model.Run(() => new ModelSetup(state.Model).Discretise(), cancellationToken)
        );
        start = new PathPoint(from, first.Equations, first.Equations.Recast(state.History.Present), state.FlowResidual);
        continuation = new Continuation(Discretise, from, to, tolerance);
    }

    /// <summary>The start and the points after it. The token holds for their work alone.</summary>
    public IEnumerable<PathPoint> Points(double longestStep)
    {
        yield return start;
        using var later = continuation.Follow(start, longestStep).GetEnumerator();
        while (Run(later.MoveNext))
            yield return later.Current;
    }

    public PathPoint Between(PathPoint before, PathPoint after, double share) =>
        Run(() => continuation.Between(before, after, share));

    public double GrowthRate(PathPoint point) =>
        Publish(point).State.LeadingModes(count: 1, cancellationToken)[0].GrowthRate;

    public BranchPoint Publish(PathPoint point)
    {
        var steady = new History([point.State], tolerance) { FlowResidual = point.FlowResidual };
        return new BranchPoint(point.Parameter, Run(() => model(point.Parameter).SteadyState(point.Equations, steady)));
    }

    public void Dispose()
    {
        foreach (var equations in live.Append(first.Equations))
            equations.Dispose();
    }

    private T Run<T>(Func<T> work) => first.Model.Run(work, cancellationToken);

    private CoupledEquations Discretise(double parameter)
    {
        var equations = first.Vary(model(parameter), mayMoveMesh: true).Equations;
        if (equations.Momentum != first.Equations.Momentum)
            live.Enqueue(equations);
        if (live.Count > LiveEquations)
            live.Dequeue().Dispose();
        return equations;
    }
}
