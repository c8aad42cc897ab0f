using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// The entry points of <c>mkl_rt</c>. PARDISO's 64-bit one is the same under each of MKL's interfaces.
/// </summary>
internal sealed unsafe class MklLibrary(nint pardiso, nint setThreads)
{
    private static readonly string[] Names =
    [
        "libmkl_rt.so.3",
        "libmkl_rt.so.2",
        "libmkl_rt.so",
        "mkl_rt.3.dll",
        "mkl_rt.2.dll",
        "mkl_rt.dll",
        "libmkl_rt.2.dylib",
        "libmkl_rt.dylib",
    ];

    private static readonly string[] RootVariables = ["MKLROOT", "CONDA_PREFIX"];
    private static readonly string[] Folders = ["lib", "lib/intel64", "bin", "Library/bin"];

    /// <summary>The first library that loads and has PARDISO, or null.</summary>
    public static MklLibrary? Load()
    {
        var installed =
            from root in RootVariables.Select(Environment.GetEnvironmentVariable)
            where !string.IsNullOrEmpty(root)
            from folder in Folders
            from name in Names
            select Path.GetFullPath(Path.Combine(root, folder, name));
        foreach (var path in installed.Concat(Names))
        {
            if (
                NativeLibrary.TryLoad(path, out var library)
                && NativeLibrary.TryGetExport(library, "pardiso_64", out var pardiso)
                && NativeLibrary.TryGetExport(library, "MKL_Set_Num_Threads_Local", out var setThreads)
            )
                return new MklLibrary(pardiso, setThreads);
        }

        return null;
    }

    /// <summary>Runs one phase on the threads in force, and returns its error code.</summary>
    /// <param name="call">What stays the same between the phases of one factorisation.</param>
    /// <param name="phase">PARDISO's number for it.</param>
    /// <param name="rightHandSide">For a solve.</param>
    /// <param name="solution">For a solve.</param>
    public long Pardiso(PardisoCall call, long phase, ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        var limitThreads = (delegate* unmanaged[Cdecl]<int, int>)setThreads;
        var run = (delegate* unmanaged[Cdecl]<
            nint*,
            long*,
            long*,
            long*,
            long*,
            long*,
            double*,
            long*,
            long*,
            long*,
            long*,
            long*,
            long*,
            double*,
            double*,
            long*,
            void>)pardiso;
        var one = 1L;
        var silent = 0L;
        var error = 0L;
        var type = call.MatrixType;
        var size = call.RowStarts.LongLength - 1;
        var threadsBefore = limitThreads(Parallelism.Threads);
        fixed (nint* handle = call.Handle)
        fixed (
            long* starts = call.RowStarts,
                columns = call.Columns,
                settings = call.Settings
        )
        fixed (
            double* values = call.Values,
                load = rightHandSide,
                result = solution
        )
            run(
                handle,
                &one,
                &one,
                &type,
                &phase,
                &size,
                values,
                starts,
                columns,
                null,
                &one,
                settings,
                &silent,
                load,
                result,
                &error
            );
        _ = limitThreads(threadsBefore);
        return error;
    }
}

/// <summary>PARDISO's handle and settings, and a matrix by compressed rows.</summary>
internal sealed class PardisoCall(long matrixType)
{
    private const int Entries = 64;

    public long MatrixType => matrixType;

    public nint[] Handle { get; } = GC.AllocateArray<nint>(Entries, pinned: true);

    /// <summary>The array that MKL's manual calls iparm, counted from 0.</summary>
    public long[] Settings { get; } = GC.AllocateArray<long>(Entries, pinned: true);

    public long[] RowStarts { get; set; } = [0];

    public long[] Columns { get; set; } = [];

    public double[] Values { get; set; } = [];
}
