namespace Geodynamics;

// A steady solve that chooses its own degree and cells.
public sealed partial record ConvectionModel
{
    // The iterations stop at this share of the accuracy, within what round-off allows, and leave a few times as much.
    private const double ShareOfAccuracy = 0.01;
    private const double TightestTolerance = 1e-11;
    private const double ErrorPerTolerance = 10;

    // An adjoint that only weighs cells needs few digits.
    private const double WeightTolerance = 1e-3;

    // A mesh on which the search takes longer is more quickly refined.
    private const int IterationsPerMesh = 400;

    /// <summary>
    /// Finds a steady state, for which it chooses the degree and refines the mesh, until some quantities have an
    /// accuracy. Start from a coarse mesh, best one that is graded towards the walls. The laws must work on any mesh,
    /// so they read fields of your own by position.
    /// </summary>
    /// <param name="accuracy">The relative error, and the budget.</param>
    /// <param name="quantities">
    /// The numbers that are to be accurate. By default they are the Nusselt number, if there is one, and u_rms, unless
    /// the flow is too weak to carry heat; then the L² norm of each of the model's fields, and the size of each scalar.
    /// </param>
    /// <param name="goal">
    /// A functional whose adjoint draws the cells to where they matter for it, at the cost of one more solve on each
    /// mesh. It pays for local results. Without other quantities, it is the one.
    /// </param>
    /// <param name="progress">Is told the result on each mesh.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>The state, whose model has the mesh and the degree that were chosen.</returns>
    /// <exception cref="AccuracyException{T}">It cannot be met. The exception has the best state.</exception>
    public ErrorEstimate<ConvectionState> SolveSteadyTo(
        Accuracy accuracy,
        Func<ConvectionState, IReadOnlyList<double>>? quantities = null,
        Functional? goal = null,
        IProgress<ErrorEstimate<ConvectionState>>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RequireSteadyPhysics();
        if (goal is not null)
            ModelVariant.RequireSmooth(this with { Adaptation = null });
        var tolerance = Math.Max(TightestTolerance, ShareOfAccuracy * accuracy.RelativeError);
        quantities ??= goal is null ? UsualQuantities : state => [goal.ValueAt(state)];
        return new AdaptiveSolver<ConvectionState>(Solve, goal is null ? Indicators : Weighted, quantities)
        {
            Noise = ErrorPerTolerance * tolerance,
            Progress = Solver.Processes.Rank == 0 ? progress : null,
        }.Solve(Mesh, accuracy, cancellationToken);

        double[] Weighted(ConvectionState state)
        {
            using var equations = new ModelSetup(state.Model).Discretise();
            var snapshot = equations.Recast(state.History.Present);
            return new Sensitivity(state, equations, snapshot, goal, tolerance: WeightTolerance).ErrorIndicators();
        }

        ConvectionState Solve(Mesh mesh, int degree, ConvectionState? start) =>
            (this with { Mesh = mesh, Method = Method.WithDegree(degree), Adaptation = null }).SolveSteady(
                new SteadyOptions
                {
                    Start = start,
                    Tolerance = tolerance,
                    MaximumIterations = IterationsPerMesh,
                },
                progress: null,
                cancellationToken
            );
    }

    private static double[] Indicators(ConvectionState state) =>
        Vectors.AddTo(
            RelativeErrors.OfFlow(state.SolvedFlow, state.Material, state.Domain),
            state.Transports.Select(RelativeErrors.OfTransported)
        );

    private static double[] UsualQuantities(ConvectionState state)
    {
        var speed = Math.Max(
            state.RootMeanSquareVelocity,
            SteadyStep.WeakFlow * state.Material.Diffusivity / state.Material.Layer.Thickness
        );
        var ofFields = state.Model.Fields.Select(field =>
            Math.Sqrt(state.Integrate(point => Math.Pow(state[field].Value(point), 2)))
        );
        return
        [
            state.HasTemperatureDrop ? state.Nusselt : state.MeanTemperature,
            speed,
            .. ofFields,
            .. state.Model.Scalars.Select(scalar => Math.Max(Math.Abs(state[scalar]), ShareOfAccuracy * scalar.Scale)),
        ];
    }
}
