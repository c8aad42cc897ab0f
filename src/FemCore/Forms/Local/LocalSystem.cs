namespace FemCore;

/// <summary>
/// Takes the integrand of a form at one quadrature point: terms of a(u, v) and of the load l(v), for trial functions u
/// and test functions v. The library supplies the weight.
/// </summary>
public sealed class LocalSystem
{
    private readonly LocalMatrix? matrix;

    // A residual's terms are only noted here, and evaluated for several points at once.
    private readonly ShapeTape? residual;

    internal LocalSystem(LocalMatrix matrix) => this.matrix = matrix;

    internal LocalSystem(ShapeTape residual) => this.residual = residual;

    /// <summary>What a form that wraps the user's integrand keeps between points. Each thread has its own.</summary>
    internal object? Workspace { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void BeginPoint(int point) => matrix?.Select(point);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void EndPoint(double weight) => residual?.EndPoint(weight);

    /// <summary>Adds coefficient · trial(u) · test(v).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double coefficient, Shape trial, Shape test)
    {
        if (residual is not null)
            residual.AddTerm(coefficient, trial.Row, test.Row);
        else
            matrix!.Add(coefficient, trial.Row, test.Row, mirrored: false);
    }

    /// <summary>Adds coefficient · trial(u) · test(v), with the scalar product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double coefficient, ShapeVector trial, ShapeVector test)
    {
        Add(coefficient, trial.X, test.X);
        Add(coefficient, trial.Y, test.Y);
    }

    /// <summary>Adds coefficient · trial(u) : test(v), with the double contraction.</summary>
    public void Add(double coefficient, ShapeTensor trial, ShapeTensor test)
    {
        var areSymmetric = trial.XY.Row == trial.YX.Row && test.XY.Row == test.YX.Row;
        Add(coefficient, trial.XX, test.XX);
        Add(coefficient, trial.YY, test.YY);
        Add(areSymmetric ? 2 * coefficient : coefficient, trial.XY, test.XY);
        if (!areSymmetric)
            Add(coefficient, trial.YX, test.YX);
    }

    /// <summary>Adds coefficient · (first(u) · second(v) + second(u) · first(v)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSymmetric(double coefficient, Shape first, Shape second)
    {
        if (residual is null)
        {
            matrix!.Add(coefficient, first.Row, second.Row, mirrored: true);
            return;
        }

        residual.AddTerm(coefficient, first.Row, second.Row);
        residual.AddTerm(coefficient, second.Row, first.Row);
    }

    /// <summary>The same with scalar products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSymmetric(double coefficient, ShapeVector first, ShapeVector second)
    {
        AddSymmetric(coefficient, first.X, second.X);
        AddSymmetric(coefficient, first.Y, second.Y);
    }

    /// <summary>Adds source · test(v) to the load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLoad(double source, Shape test) => residual?.AddTerm(-source, ShapeTape.One, test.Row);

    /// <summary>Adds source · test(v) to the load, with the scalar product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLoad(Vector2D source, ShapeVector test)
    {
        AddLoad(source.X, test.X);
        AddLoad(source.Y, test.Y);
    }
}
