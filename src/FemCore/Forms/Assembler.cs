namespace FemCore;

/// <summary>
/// Turns forms into matrices and vectors, on all threads. The unknowns are the dofs that the constraints leave free, in
/// their order. A pattern is built on first use and kept. It is safe to share between threads.
/// </summary>
public sealed class Assembler
{
    // The numbering of the unknowns, their weights, and the marks that order the patches.
    private const double BytesPerDof = 20;

    // A plain pass over fewer entries is done before another thread has woken.
    private const int EntriesPerTask = 1 << 17;

    private readonly Patches patches;
    private readonly Dictionary<(bool WithFacets, MatrixKind Kind), MatrixLayout> layouts;

    /// <summary>Prepares to assemble over a space.</summary>
    /// <param name="space">The space of the trial and test functions.</param>
    /// <param name="constraints">Conditions on its dofs; by default none.</param>
    public Assembler(FunctionSpace space, Constraints? constraints = null)
        : this(space, constraints, ProcessGroup.Alone) { }

    /// <summary>It shares the patterns of an assembler on the same mesh before it moved, if their unknowns are alike.</summary>
    internal Assembler(FunctionSpace space, Constraints? constraints, ProcessGroup processes, Assembler? unmoved = null)
    {
        if (constraints is not null && constraints.Space != space)
            throw new ArgumentException("The constraints belong to another space.", nameof(constraints));
        Capacity.RequireMemory(BytesPerDof * space.DofCount, Invariant($"An assembler for {space.DofCount:N0} dofs"));
        Space = space;
        Processes = processes;
        Unknowns = new Unknowns(constraints ?? new Constraints(space));
        var alike = unmoved?.Unknowns.IsNumberedLike(Unknowns) == true ? unmoved : null;
        patches = alike?.patches ?? new Patches(space, Unknowns, processes);
        layouts = alike?.layouts ?? [];
    }

    /// <summary>The space of the trial and test functions.</summary>
    public FunctionSpace Space { get; private set; }

    /// <summary>The size of the matrices.</summary>
    public int UnknownCount => Unknowns.Count;

    /// <summary>The dof that each unknown is.</summary>
    public IReadOnlyList<int> DofOfUnknown => Unknowns.Dofs.AsReadOnly();

    /// <summary>The unknown that each dof is or is tied to, and −1 for a fixed one.</summary>
    public IReadOnlyList<int> UnknownOfDof => Unknowns.OfDof.AsReadOnly();

    internal Unknowns Unknowns { get; }

    internal ProcessGroup Processes { get; }

    private string MatrixName => Invariant($"The matrix of {UnknownCount:N0} unknowns");

    /// <summary>The matrix of a(u, v) over the unknowns, with a row for each test function.</summary>
    /// <exception cref="InsufficientMemoryException">It would not fit; the message gives its size.</exception>
    public SparseMatrix AssembleMatrix(Form form) => AssembleMatrix(form, spare: null);

    /// <summary>
    /// The right-hand side that goes with <see cref="AssembleMatrix(Form)"/>: l(v), less what the fixed values contribute.
    /// </summary>
    public double[] AssembleLoad(Form form) =>
        Unknowns.Gather(AssembleResidual(form, ToField(new double[UnknownCount])));

    /// <summary>
    /// The residual l(v) − a(u, v) for the basis function v of every dof, constrained or not. It is evaluated from u at
    /// the quadrature points, without a matrix. At a fixed dof of a solution, it is minus the reaction.
    /// </summary>
    /// <param name="form">The form.</param>
    /// <param name="state">The field u; by default zero, which gives the load.</param>
    public double[] AssembleResidual(Form form, Field? state = null)
    {
        var values = new double[Space.DofCount];
        AddResidual(form, state, values);
        return values;
    }

    /// <summary>
    /// The sum of some loads at the same reference points of every cell, for each dof. It is the transpose of sampling
    /// a field there, as <see cref="Sampling.ForEachPoint"/> does.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double[] AssembleSum(IEnumerable<Vector2D> referencePoints, CellForm loads) =>
        AssembleResidual(new Form { Cells = loads, CellPoints = PointSet.Of(referencePoints) });

    /// <summary>The field with the given unknowns, and the constrained dofs that follow from them.</summary>
    public Field ToField(ReadOnlySpan<double> unknowns) =>
        unknowns.Length == UnknownCount
            ? new Field(Unknowns.Expand(unknowns.ToArray()), Space)
            : throw new ArgumentException(
                Invariant($"There are {UnknownCount} unknowns, not {unknowns.Length}."),
                nameof(unknowns)
            );

    /// <summary>The values of a field at the dofs that are the unknowns.</summary>
    public double[] ToUnknowns(Field field) =>
        field.Space == Space
            ? Unknowns.Select(field.Values)
            : throw new ArgumentException(
                "The field is in another space than the assembler. Use TransferTo first.",
                nameof(field)
            );

    /// <summary>The matrix, in the values of an earlier one of the same pattern if nobody needs those any more.</summary>
    internal SparseMatrix AssembleMatrix(Form form, double[]? spare)
    {
        var layout = LayoutOf(form);
        var count = layout.Pattern.Columns.Length;
        var values =
            spare?.Length == count ? spare : Capacity.Attempt(MatrixName, () => HugePages.Allocate<double>(count));
        Clear(values);
        Processes.FailTogether(() =>
        {
            Run<Action<int, double[]>>(
                form,
                part => part.ForMatrix(Space, layout),
                part => new MatrixWorker(part, Space, layout).Add,
                (add, patch) => add(patch, values),
                () => Clear(values)
            );
            RequireFinite(values, entry => Unknowns.Dofs[layout.Pattern.Columns[entry]]);
        });
        return new SparseMatrix(values, layout.Pattern);
    }

    /// <summary>The same, with the same constraints, for the same space on a mesh that has moved.</summary>
    internal Assembler On(FunctionSpace moved)
    {
        var copy = (Assembler)MemberwiseClone();
        copy.Space = moved;
        return copy;
    }

    internal bool SharesPatternsWith(Assembler other) => layouts == other.layouts;

    internal MatrixLayout LayoutOf(Form form)
    {
        var key = (WithFacets: form.InteriorFacets is not null, form.Kind);
        lock (layouts)
        {
            if (!layouts.TryGetValue(key, out var layout))
                layouts[key] = layout = Capacity.Attempt(MatrixName, () =>
                    new MatrixLayout(Space, Unknowns, patches, key.WithFacets, form.Kind)
                );
            return layout;
        }
    }

    /// <summary>Adds the residual to values that are zero, and returns its largest term.</summary>
    /// <param name="form">The form.</param>
    /// <param name="state">The field u, or null for zero.</param>
    /// <param name="values">Takes the residual.</param>
    /// <param name="termSizes">If given, takes for each dof the size of the terms that were summed for it.</param>
    internal double AddResidual(Form form, Field? state, double[] values, double[]? termSizes = null)
    {
        if (state is not null && state.Space != Space)
            throw new ArgumentException(
                "The field is in another space than the assembler. Use TransferTo first.",
                nameof(state)
            );
        var largest = new double[patches.InteriorStarts.Length];
        Processes.FailTogether(() =>
        {
            Run<Func<int, double[], double>>(
                form,
                part => part.ForResidual(Space, state, termSizes),
                part => new ResidualWorker(part, Space, state, termSizes).Add,
                (add, patch) => largest[patch] = Math.Max(largest[patch], add(patch, values)),
                () =>
                {
                    Clear(values);
                    Clear(termSizes ?? []);
                    Clear(largest);
                }
            );
            foreach (var load in Processes.Rank == 0 ? form.PointLoads : [])
                largest[0] = Math.Max(largest[0], load.AddTo(Space, values, termSizes));
        });
        Span<double> overall = [largest.Max()];
        Processes.Sum(values);
        Processes.Sum(termSizes);
        Processes.Sum(overall);
        RequireFinite(values, dof => dof);
        return overall[0];
    }

    private static void Clear(double[] values) =>
        Parallelism.For(values.Length, EntriesPerTask, (start, end) => values.AsSpan(start..end).Clear());

    /// <summary>
    /// Only a form that asks for third derivatives pays for them, and it starts again when it first does.
    /// </summary>
    private void Run<TWorker>(
        Form form,
        Converter<BatchedPart, TWorker> createBatched,
        Converter<FormPart, TWorker> create,
        Action<TWorker, int> work,
        Action undo
    )
    {
        try
        {
            Attempt(withThirds: false);
        }
        catch (ThirdsWantedException)
        {
            undo();
            Attempt(withThirds: true);
        }

        void Attempt(bool withThirds) =>
            patches.Run(
                () => Workers(withThirds),
                (workers, patch) =>
                {
                    foreach (var worker in workers)
                        work(worker, patch);
                }
            );

        TWorker[] Workers(bool withThirds)
        {
            var (batched, others) = BatchedPart.Of(form, Space, patches);
            return
            [
                .. Array.ConvertAll(batched, createBatched),
                .. Array.ConvertAll(FormPart.Of(others, Space, patches, withThirds), create),
            ];
        }
    }

    private void RequireFinite(double[] values, Func<int, int> dofOf) =>
        Parallelism.For(values.Length, EntriesPerTask, (start, end) =>
        {
            if (
                double.IsNaN(Vectors.LargestMagnitude(values.AsSpan(start..end)))
                && Array.FindIndex(values, value => !double.IsFinite(value)) is var bad
            )
                throw new ArithmeticException(
                    $"The form is not finite near {Space.Positions[dofOf(bad)]}. Check its coefficients there."
                );
        });
}
