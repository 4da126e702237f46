/** Loaded only by pages with props that JSON cannot hold. */
export { unflatten } from 'devalue'
