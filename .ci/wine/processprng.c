// A stand-in for bcryptprimitives.dll, which Wine 8 lacks and Go's runtime needs. Only .ci/windows uses it.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) {
	while (size > 0) {
		ULONG piece = size < MAXLONG ? size : MAXLONG;
		if (!RtlGenRandom(data, piece)) {
			return FALSE;
		}
		data += piece;
		size -= piece;
	}
	return TRUE;
}
