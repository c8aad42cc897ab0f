namespace FemCore;

/// <summary>Adds one integrand's local matrices to a global one, on one thread.</summary>
internal sealed class MatrixWorker
{
    private readonly FormPart part;
    private readonly MatrixLayout layout;
    private readonly Stencil stencil;
    private readonly LocalMatrix matrix;
    private readonly LocalSystem local;

    public MatrixWorker(FormPart part, FunctionSpace space, MatrixLayout layout)
    {
        this.part = part;
        this.layout = layout;
        stencil = part.Walker.Samplers.Length == 1 ? layout.Rows.CellStencil : layout.Rows.FacetStencil;
        matrix = new LocalMatrix(part.Walker, space, stencil);
        local = new LocalSystem(matrix);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int patch, double[] values)
    {
        var isSymmetric = layout.Pattern.IsSymmetric;
        for (int item = part.Start(patch), end = part.Start(patch + 1); item < end; item++)
        {
            var number = part.MoveTo(item);
            if (part.Walker is CellWalker)
                layout.Prefetch(number, values);
            matrix.Begin();
            part.Evaluate(local, 0, part.Walker.Weights.Length);
            matrix.Finish(lowerTriangleOnly: isSymmetric && matrix.IsPlainlySymmetric);
            if (isSymmetric && !matrix.IsPlainlySymmetric)
                RequireSymmetry(Asymmetry(), part.Walker.Samplers[0].Mesh, part.Walker.Samplers[0].Cell);
            layout.Scatter(number, matrix.Entries, matrix.Stride, values);
        }
    }

    /// <summary>Refuses a local matrix that differs from its transpose by some share of its size.</summary>
    public static void RequireSymmetry(double asymmetry, Mesh mesh, int cell)
    {
        if (asymmetry > 1e-9)
            throw new ArgumentException(
                Invariant($"The form is declared symmetric, but near {mesh.Geometry.Centroid(cell)} ")
                    + Invariant($"its local matrix differs from its transpose by {asymmetry:0.0e+0} of its size.")
            );
    }

    private double Asymmetry()
    {
        var largest = 0.0;
        var difference = 0.0;
        for (var i = 0; i < stencil.Size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var entry = matrix.Entries[i * matrix.Stride + j];
                var mirror = matrix.Entries[j * matrix.Stride + i];
                largest = Math.Max(largest, Math.Abs(entry) + Math.Abs(mirror));
                difference = Math.Max(difference, Math.Abs(entry - mirror));
            }
        }

        return difference / largest;
    }
}
